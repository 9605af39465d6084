import append from "treadle:kernel/Treadle.Hashing.NpmKernels.Md5";
import program from "treadle:program/Treadle.Hashing.Md5Kernels.Consume";
import { algorithm } from "./algorithm.js";

export default algorithm(16, append, program);
