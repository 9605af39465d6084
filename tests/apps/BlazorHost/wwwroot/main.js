import "./_content/Treadle.Contracts/host.js";

await globalThis.Blazor.start({ loadBootResource: globalThis.loadBootResource });
