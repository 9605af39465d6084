using System.CommandLine;

namespace Treadle.Cli.Commands;

internal static class SchemaCommand
{
    public static Command Create()
    {
        var command = new Command(
            "schema",
            "Write the JSON schema of treadle.json, for an editor, on standard output."
        );
        command.SetAction(_ => Console.Out.Write(File.ReadAllText(ToolFiles.PathOf("treadle.schema.json"))));
        return command;
    }
}
