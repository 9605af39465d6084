import append from "treadle:kernel/Treadle.Hashing.NpmKernels.Sha256";
import program from "treadle:program/Treadle.Hashing.Sha256Kernels.Consume";
import { algorithm } from "./algorithm.js";

export const {
  one: sha256,
  oneSync: sha256Sync,
  many: sha256Many,
  manySync: sha256ManySync,
} = algorithm(32, append, program);
