import { dotnet } from "./_framework/dotnet.js";

const runtime = await dotnet.create();
const { Page } = await runtime.getAssemblyExports(runtime.getConfig().mainAssemblyName);
await runtime.runMain();

const button = document.querySelector("button");
const output = document.querySelector("output");
button.disabled = false;
button.addEventListener("click", async () => {
  output.textContent = "Working…";
  output.textContent = await Page.FindPrimes().catch(String);
});
