using Treadle.Dom.Build;

if (args is not [var assemblyList, var descriptorPath])
{
    Console.Error.WriteLine(
        "This is the publish step of the Treadle.Dom package. MSBuild runs it with a file that lists the app's assemblies, and the descriptor to write."
    );
    return 2;
}

using var app = new AppAssemblies(File.ReadAllLines(assemblyList));
var kept = new KeptMembers();
new CrossingTypes(app.UsersOfDom(), kept).Keep();

// An untouched file lets the trimmer skip its work.
string descriptor = kept.ToDescriptor().ToString();
if (!File.Exists(descriptorPath) || File.ReadAllText(descriptorPath) != descriptor)
{
    File.WriteAllText(descriptorPath, descriptor);
}

return 0;
