import type { Hash, HashMany, HashManySync, HashSync } from "./index.js";

export declare const sha256: Hash, sha256Many: HashMany, sha256Sync: HashSync, sha256ManySync: HashManySync;
