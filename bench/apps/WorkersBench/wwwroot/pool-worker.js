importScripts("/node_modules/workerpool/dist/workerpool.min.js");
globalThis.workerpool.worker({ next: (number) => number + 1 });
