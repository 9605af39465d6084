import { dotnet } from "./_framework/dotnet.js";

await dotnet.create();
self.postMessage("ready");
