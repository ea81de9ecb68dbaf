// Importing this module waits until plotly.js has arrived from our own server.

await new Promise((resolve, reject) => {
  const script = document.createElement("script");
  script.src = new URL("../plotly.min.js", import.meta.url).href;
  script.onload = resolve;
  script.onerror = reject;
  document.head.append(script);
});
