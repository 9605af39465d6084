namespace Treadle.Cli;

/// <summary>
/// Ends a command with a message for the user, which names the cause and the remedy, and no stack trace.
/// </summary>
internal sealed class CommandException(string message) : Exception(message)
{
    /// <summary>The command could not do its work. Code 1 is left for a command whose answer is no.</summary>
    public const int ExitCode = 2;
}
