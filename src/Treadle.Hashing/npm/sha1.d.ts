import type { Hash, HashMany, HashManySync, HashSync } from "./index.js";

export declare const sha1: Hash, sha1Many: HashMany, sha1Sync: HashSync, sha1ManySync: HashManySync;
