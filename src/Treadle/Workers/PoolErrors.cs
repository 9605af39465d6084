namespace Treadle.Workers;

/// <summary>Turns the errors of the JavaScript pool into the exceptions that users catch.</summary>
internal static class PoolErrors
{
    /// <param name="described">What <c>describe</c> in pool/errors.js returns: "kind:message".</param>
    /// <param name="owner">The public type that an <see cref="ObjectDisposedException"/> names.</param>
    /// <param name="token">The caller's token, for an <see cref="OperationCanceledException"/>.</param>
    public static Exception ToException(string described, string owner, CancellationToken token)
    {
        int colon = described.IndexOf(':');
        string message = described[(colon + 1)..];
        return described[..Math.Max(colon, 0)] switch
        {
            "start" => new WorkerStartException(message),
            "lost" => new WorkerLostException(message),
            "full" => new WorkerQueueFullException(message),
            "timeout" => new WorkerTimeoutException(message),
            "cancelled" => new OperationCanceledException(message, token),
            "disposed" => new ObjectDisposedException(owner, message),
            _ => new WorkerException(message),
        };
    }
}
