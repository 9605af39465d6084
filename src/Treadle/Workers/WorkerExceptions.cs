namespace Treadle;

/// <summary>A failure of a pool or a worker, as opposed to an exception that the called code threw.</summary>
public class WorkerException : Exception
{
    /// <inheritdoc cref="Exception(string, Exception)"/>
    public WorkerException(string message, Exception? innerException = null)
        : base(message, innerException) { }
}

/// <summary>No worker could be started. The message names the URL at fault; a later call tries again.</summary>
public sealed class WorkerStartException(string message, Exception? innerException = null)
    : WorkerException(message, innerException);

/// <summary>The worker crashed or was replaced, and what lived in it is gone. The pool itself goes on.</summary>
public sealed class WorkerLostException(string message, Exception? innerException = null)
    : WorkerException(message, innerException);

/// <summary>The call was refused because the pool's queue is at its limit.</summary>
public sealed class WorkerQueueFullException(string message, Exception? innerException = null)
    : WorkerException(message, innerException);

/// <summary>The call ran for longer than its timeout.</summary>
public sealed class WorkerTimeoutException(string message, Exception? innerException = null)
    : TimeoutException(message, innerException);

/// <summary>A value cannot be copied to or from a worker. The message names it, and says what to do.</summary>
public sealed class WorkerCopyException(string message, Exception? innerException = null)
    : WorkerException(message, innerException);
