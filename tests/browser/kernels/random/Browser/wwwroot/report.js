// Only Chromium can be driven, so the page presses its own button and posts what it saw.
const problems = [];
const post = (message) => fetch("results", { method: "POST", body: JSON.stringify({ ...message, problems }) });

console.warn = (...parts) => problems.push(parts.join(" "));
console.error = (...parts) => post({ fatal: parts.join(" ") });
addEventListener("error", (event) => post({ fatal: event.message }));
addEventListener("unhandledrejection", (event) => post({ fatal: String(event.reason) }));

globalThis.report = async (text) => {
  const views = [];
  for (let press = 0; press < 2; press++) {
    await new Promise((resolve) => setTimeout(resolve));
    document.querySelector("button").click();
    await new Promise((resolve) => setTimeout(resolve));
    views.push(Object.fromEntries([...document.querySelectorAll("p")].map((line) => [line.id, line.textContent])));
  }
  await post({ lines: text.split("\n"), views });
};
