import "./_content/Treadle.Contracts/host.js";
import { dotnet } from "./_framework/dotnet.js";

const runtime = await dotnet.create();
await runtime.runMain();
