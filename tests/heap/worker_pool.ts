/** Workers that run the exported functions of a module. They are costly, so tests share them. */
export function workerPool(module, size) {
  const workers = Array.from(
    { length: size },
    () => new Worker(import.meta.url, { type: "module", name: "pool" }),
  );
  return {
    call: (i, name, ...parameters) =>
      new Promise((resolve, reject) => {
        workers[i].onmessage = ({ data }) =>
          "fault" in data ? reject(new Error(data.fault)) : resolve(data.result);
        workers[i].postMessage([String(module), name, parameters]);
      }),
    [Symbol.dispose]: () => workers.forEach((worker) => worker.terminate()),
  };
}

if (self.name === "pool") {
  self.onmessage = async ({ data: [module, name, parameters] }) => {
    try {
      self.postMessage({ result: await (await import(module))[name](...parameters) });
    } catch (error) {
      self.postMessage({ fault: error.stack });
    }
  };
}
