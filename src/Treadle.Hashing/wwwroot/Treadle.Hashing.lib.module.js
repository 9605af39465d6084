// Finds the files of an input or a drop, for Files/BrowserFiles.cs. It touches no DOM until it is called, since workers load it too.

/** @typedef {{ list: [path: string, file: Blob][] }} Found */

/** @param {Iterable<Blob>} files @returns {Found} */
const named = (files) => ({
  list: [...files].map((file) => [file instanceof File ? file.webkitRelativePath || file.name : "blob", file]),
});

/** @param {FileSystemEntry} entry @returns {Promise<Found["list"]>} */
async function walk(entry) {
  const path = entry.fullPath.replace(/^\//, "");
  try {
    if (entry.isFile)
      return [
        [
          path,
          await new Promise((resolve, reject) => /** @type {FileSystemFileEntry} */ (entry).file(resolve, reject)),
        ],
      ];
    const reader = /** @type {FileSystemDirectoryEntry} */ (entry).createReader();
    /** @type {FileSystemEntry[]} */
    const children = [];
    // A reader gives some entries at a time, and none when it is done.
    for (let more; (more = await new Promise((resolve, reject) => reader.readEntries(resolve, reject))).length > 0;)
      children.push(...more);
    return (await Promise.all(children.sort((a, b) => (a.name < b.name ? -1 : 1)).map(walk))).flat();
  } catch (error) {
    // It fails by name when it is read, like any other, and does not take the rest of the folder with it.
    return [[path, Object.assign(new Blob(), { unreadable: String(error) })]];
  }
}

/** A drop's items must be taken at once, so this is not async. @param {any} holder @returns {Promise<Found>} */
function within(holder) {
  const source = holder.dataTransfer ?? holder.clipboardData ?? holder;
  if (source.items) {
    const lists = [.../** @type {DataTransfer} */ (source).items].map((item) => {
      const entry = item.webkitGetAsEntry(),
        file = item.getAsFile();
      return entry?.isDirectory ? walk(entry) : named(file ? [file] : []).list;
    });
    return Promise.all(lists).then((all) => ({ list: all.flat() }));
  }
  const files = source instanceof Blob ? [source] : (source.files ?? source.target?.files ?? source);
  if (!files[Symbol.iterator] || ![...files].every((file) => file instanceof Blob)) {
    throw new Error(
      "The object holds no files. Pass a drop event, a DataTransfer, a file input, a FileList or an array of blobs.",
    );
  }
  return Promise.resolve(named(files));
}

/** @param {string} selector */
function inInput(selector) {
  const files = /** @type {HTMLInputElement | null} */ (document.querySelector(selector))?.files;
  if (!files) throw new Error(`${selector} is not an <input type="file"> on this page.`);
  return named(files);
}

/** @param {{ setModuleImports(name: string, imports: object): void }} runtime */
export function onRuntimeReady(runtime) {
  runtime.setModuleImports("treadle/hashing", {
    inInput,
    within,
    files: (/** @type {Found} */ { list }) => list.map(([, file]) => file),
    paths: (/** @type {Found} */ { list }) => list.map(([path]) => path),
  });
}
