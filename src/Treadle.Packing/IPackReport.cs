namespace Treadle.Packing;

/// <summary>Where packing tells what it is doing.</summary>
internal interface IPackReport
{
    /// <summary>Starts the next numbered step.</summary>
    void Step(int number, int count, string title);

    /// <summary>A line for the log, such as a tool's output.</summary>
    void Detail(string line);

    void Warn(string message);
}
