// The browser's own store (IndexedDB), as a map from keys to records.

const [DATABASE, TABLE] = ["htr-work", "records"];
export const FORMAT_VERSION = 1;
let opening;

function open() {
  return (opening ??= new Promise((resolve, reject) => {
    const request = indexedDB.open(DATABASE, 1);
    request.onupgradeneeded = () => request.result.createObjectStore(TABLE);
    request.onerror = () => reject(request.error);
    request.onsuccess = () => {
      // Such as when the visitor clears the site's data. The next use opens it again.
      request.result.onclose = request.result.onversionchange = () => {
        request.result.close();
        opening = null;
      };
      resolve(request.result);
    };
  }));
}

async function transact(mode, act) {
  const transaction = (await open()).transaction(TABLE, mode);
  const request = act(transaction.objectStore(TABLE));
  return new Promise((resolve, reject) => {
    transaction.oncomplete = () => resolve(request.result);
    transaction.onabort = () => reject(transaction.error);
  });
}

export const keys = () => transact("readonly", (table) => table.getAllKeys());
export const records = () => transact("readonly", (table) => table.getAll());
export const remove = (key) => transact("readwrite", (table) => table.delete(key));
export const wipe = () => transact("readwrite", (table) => table.clear());

export function put(key, record) {
  return transact("readwrite", (table) => table.put({ ...record, key, format_version: FORMAT_VERSION }, key));
}
