// The modules that `treadle pack` supplies.

declare module "treadle:chunks" {
  export default function openReader(options: { maxWorkers?: number; maxBufferBytes?: number }): import("../../Treadle/wwwroot/chunks/reader.js").ChunkReader;
}

declare module "treadle:kernel/*" {
  export default function kernel(...values: unknown[]): void;
}

declare module "treadle:program/*" {
  export default function program(): { bytes: Uint8Array<ArrayBuffer>; dataSize: number };
}
