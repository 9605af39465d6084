using System.Text;
using Treadle.Build;

if (args.Length != 1)
{
    Console.Error.WriteLine(
        "This is the build step of the Treadle package. MSBuild runs it with the path of a file of arguments."
    );
    return 2;
}

Console.OutputEncoding = new UTF8Encoding(false);
var arguments = BuildArguments.Read(args[0]);
var errors = BuildStep.Run(arguments).Select(diagnostic => diagnostic.Format(arguments.Project)).Distinct().ToList();
errors.ForEach(Console.WriteLine);
return errors.Count == 0 ? 0 : 1;
