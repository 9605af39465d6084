using Treadle.Hosting;
using Treadle.Hosting.Build;

try
{
    return args switch
    {
        ["run", var project, "exec", var server, .. var rest] => DevServer.Run(
            HeaderPolicy.LoadOrDefault(project),
            server,
            rest
        ),
        ["run", var project, var server, .. var rest] => DevServer.Run(
            HeaderPolicy.LoadOrDefault(project),
            server,
            rest
        ),
        ["service-worker", var project, var output, var parts] => WriteServiceWorker(project, output, parts, null),
        ["service-worker", var project, var output, var parts, var more, var assets] => WriteServiceWorker(
            project,
            output,
            parts,
            new(more, assets)
        ),
        _ => throw new ArgumentException("This program is run by Treadle.Hosting's build targets."),
    };
}
catch (HeaderPolicyException error)
{
    Console.Error.WriteLine(error.Message);
    return 1;
}

static int WriteServiceWorker(string project, string output, string parts, ServiceWorkerHandler? handler)
{
    HeaderPolicy policy = HeaderPolicy.LoadOrDefault(project);
    foreach (string warning in policy.Warnings)
    {
        Console.WriteLine(warning);
    }

    // An untouched file keeps the rest of the build incremental.
    string script = ServiceWorkerScript.Compose(policy, parts, handler);
    if (!File.Exists(output) || File.ReadAllText(output) != script)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(output)!);
        File.WriteAllText(output, script);
    }

    return 0;
}
