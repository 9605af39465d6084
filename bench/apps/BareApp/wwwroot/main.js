import { dotnet } from "./_framework/dotnet.js";

globalThis.ready = dotnet.create().then((runtime) => runtime.runMain());
