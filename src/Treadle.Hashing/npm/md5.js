import kernels from "./md5-kernels.js";

export const { one: md5, oneSync: md5Sync, many: md5Many, manySync: md5ManySync } = kernels;
