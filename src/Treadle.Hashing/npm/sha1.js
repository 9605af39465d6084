import append from "treadle:kernel/Treadle.Hashing.NpmKernels.Sha1";
import program from "treadle:program/Treadle.Hashing.Sha1Kernels.Consume";
import { algorithm } from "./algorithm.js";

export const { one: sha1, oneSync: sha1Sync, many: sha1Many, manySync: sha1ManySync } = algorithm(20, append, program);
