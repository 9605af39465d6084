using Microsoft.AspNetCore.Components.WebAssembly.Hosting;
using TreadleApp._1;

var builder = WebAssemblyHostBuilder.CreateDefault(args);
builder.RootComponents.Add<App>("#app");
await builder.Build().RunAsync();
