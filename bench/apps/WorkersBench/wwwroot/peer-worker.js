import { expose } from "/node_modules/comlink/dist/esm/comlink.mjs";

if (self.name === "comlink") expose((number) => number + 1);
else self.onmessage = ({ data }) => self.postMessage(data);
