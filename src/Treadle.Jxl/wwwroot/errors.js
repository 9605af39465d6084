// An error's name crosses from the worker, and tells C# which exception to throw.

/** @param {string} message */
export const invalid = (message) => Object.assign(new Error(message), { name: "InvalidImage" });

/** @param {string} message */
export const unsupported = (message) => Object.assign(new Error(message), { name: "UnsupportedImage" });

export const truncated = () => invalid("The file is truncated.");
