namespace Treadle.Packing;

/// <summary>Ends packing with a message for the user, which names the cause and the remedy.</summary>
internal sealed class PackException(string message) : Exception(message);

/// <summary>Says why one method cannot be exported, as the end of a sentence that starts with "it".</summary>
internal sealed class NotExportableException(string reason) : Exception(reason);
