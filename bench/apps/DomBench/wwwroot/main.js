globalThis.ready = globalThis.Blazor.start().then(async () => {
  globalThis.bench = (await globalThis.getDotnetRuntime(0).getAssemblyExports("DomBench")).DomBench.Exports;
});
