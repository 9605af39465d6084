import { dotnet } from "./_framework/dotnet.js";

globalThis.ready = dotnet.create().then(async (runtime) => {
  await runtime.runMain();
  globalThis.bench = (await runtime.getAssemblyExports("HashBench")).Exports;
  globalThis.contenders = await import("./contenders.js");
});
