import { dotnet } from "./_framework/dotnet.js";

globalThis.ready = dotnet.create().then(async (runtime) => {
  globalThis.runtime = runtime;
  globalThis.ours = (await runtime.getAssemblyExports("WorkersBench")).Bench;
});
