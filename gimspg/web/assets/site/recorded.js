// What the build computed ahead. It comes as scripts, which even a page opened from a folder may load.

/** @param {string} name @param {string} build @returns {Promise<any>} */
export function loadRecorded(name, build) {
  const loaded = (globalThis.gimspgRecorded ??= {});
  return new Promise((resolve, reject) => {
    if (loaded[name]) return resolve(loaded[name]);
    const onload = () => resolve(loaded[name]);
    const onerror = () => reject(new Error(`recorded/${name}.js could not be loaded.`));
    document.head.append(Object.assign(document.createElement("script"), { src: `recorded/${name}.js?${build}`, onload, onerror }));
  });
}
