// Fetches plotly.js from beside our own scripts, unless the page has it already.

// Callers await this promise. A top-level await would be simpler, but Safari up to 26 then runs a
// second importer too early (WebKit bug 242740). The promise is global, since each bundle has its
// own copy of this module.
export function loadPlotly() {
  return (globalThis.gimspgPlotly ??= new Promise((resolve, reject) => {
    if (globalThis.Plotly) return resolve(null);
    const onerror = () => {
      globalThis.gimspgPlotly = undefined;
      reject(new Error("plotly.js could not be loaded"));
    };
    const src = new URL("../plotly.min.js", import.meta.url).href;
    document.head.append(Object.assign(document.createElement("script"), { src, onload: resolve, onerror }));
  }));
}
