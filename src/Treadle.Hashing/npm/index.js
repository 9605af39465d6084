// The npm package treadle-hash. Each part is a module of its own, so that bundlers drop those that an app does not use.
export * from "./fast-md5-web.js";
export * from "./md5.js";
