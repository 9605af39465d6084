/** A string is hashed as UTF-8. */
export type Data = string | ArrayBufferLike | ArrayBufferView;

export interface HashOptions {
  signal?: AbortSignal;
  /** Higher goes first, and overtakes what is running. Default 0. */
  priority?: number;
  onProgress?: (bytesDone: number, bytesTotal: number) => void;
}

/** Hashes a file or some data on a worker, and gives lower-case hex. Leave the data unchanged until then. */
export type Hash = (data: Data | Blob, options?: HashOptions) => Promise<string>;
/** Hashes many inputs on every core, several at a time in SIMD lanes. The digests are in order. */
export type HashMany = (inputs: Iterable<Data | Blob>, options?: HashOptions) => Promise<string[]>;
/** Hashes on the caller's thread, and gives lower-case hex. */
export type HashSync = (data: Data) => string;
/** Hashes many inputs on the caller's thread, several at a time in SIMD lanes. */
export type HashManySync = (inputs: Iterable<Data>) => string[];

export declare const md5: Hash, md5Many: HashMany, md5Sync: HashSync, md5ManySync: HashManySync;

export interface SharedMemoryConfig {
  /** Only changes what the status reports: memory is shared wherever the page allows it. */
  enabled?: boolean;
  /** The most memory for buffers, in bytes. */
  memorySize?: number;
  /** Ignored: chunks are sized to fit the cache. */
  chunkSize?: number;
}

export interface PoolStatus {
  totalWorkers: number;
  availableWorkers: number;
  pendingTasks: number;
  activeTasks: number;
  maxConcurrentTasks: number;
  sharedMemoryEnabled: boolean;
  sharedMemoryUsage?: { total: number; used: number; available: number; fragmentation: number };
}

/** A promise, with the id that `cancelTask` takes. */
export type Task<T> = Promise<T> & { taskId: string };

/** Stands in for fast-md5-web's class of this name. */
export declare class Md5CalculatorPool {
  constructor(poolSize?: number, sharedMemoryConfig?: SharedMemoryConfig, maxConcurrentTasks?: number);
  /**
   * @param md5Length How many hex characters to give. Default 32.
   * @param timeout Milliseconds from when hashing starts, or 0 for none. Default 60,000.
   * @param onProgress Gets per cent.
   * @param priority Higher goes first.
   */
  calculateMd5(data: Uint8Array | Blob, md5Length?: number, timeout?: number, onProgress?: (progress: number) => void, priority?: number): Task<string>;
  /** A batch counts as one task, and uses every worker. The timeout is for each file. */
  calculateMd5Batch(files: Iterable<Uint8Array | Blob>, md5Length?: number, timeout?: number, onProgress?: (completed: number, total: number) => void): Task<string[]>;
  /** Whether there was such a task. */
  cancelTask(taskId: string): boolean;
  getPoolStatus(): PoolStatus;
  enableSharedMemory(memorySize?: number, chunkSize?: number): boolean;
  disableSharedMemory(): void;
  /** Ends the workers, and rejects every task. */
  destroy(): void;
}

/** Stands in for fast-md5-web's class of this name. It hashes on the caller's thread. */
export declare class Md5Calculator {
  calculate_md5_async(data: Uint8Array, md5Length?: number): Promise<string>;
  /** Starts a session, or starts it again. All calculators share the sessions. */
  start_incremental_md5(sessionId: string): void;
  /** Gives false if there is no such session. */
  update_incremental_md5(sessionId: string, data: Uint8Array): boolean;
  /** Ends the session. Gives "" if there is none. */
  finalize_incremental_md5(sessionId: string, md5Length?: number): string;
  /** Gives false if there is no such session. */
  cancel_incremental_md5(sessionId: string): boolean;
  set_log_enabled(enable: boolean): void;
  is_log_enabled(): boolean;
  free(): void;
}

/** Does nothing: no set-up is needed. */
export declare function WasmInit(...ignored: unknown[]): Promise<void>;
