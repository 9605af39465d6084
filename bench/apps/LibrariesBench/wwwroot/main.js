import { dotnet } from "./_framework/dotnet.js";

globalThis.ready = dotnet.create().then(async (runtime) => {
  await runtime.runMain();
  globalThis.runtime = runtime;
  globalThis.bench = (await runtime.getAssemblyExports("LibrariesBench")).LibrariesBench;
});
