// .NET loads this initializer before the app's first line of C#, on the page and in workers.

/** @param {{ setModuleImports(name: string, imports: object): void }} runtime */
export function onRuntimeReady(runtime) {
  runtime.setModuleImports("treadle/kernels", {});
}
