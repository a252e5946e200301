export const timeouts = async (cluster, tableId) =>
  (await cluster.entries(tableId)).filter((entry) => entry.by);
export const readiness = (cluster) => cluster.nodes.map(({ core }) => core.isReady());
