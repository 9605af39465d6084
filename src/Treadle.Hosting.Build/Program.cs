using Treadle.Hosting;
using Treadle.Hosting.Build;

try
{
    return args switch
    {
        ["run", var project, "exec", var server, .. var rest] => DevServer.Run(HeaderPolicy.LoadOrDefault(project), server, rest),
        ["run", var project, var server, .. var rest] => DevServer.Run(HeaderPolicy.LoadOrDefault(project), server, rest),
        _ => throw new ArgumentException("This program is run by Treadle.Hosting's build targets."),
    };
}
catch (HeaderPolicyException error)
{
    Console.Error.WriteLine(error.Message);
    return 1;
}
