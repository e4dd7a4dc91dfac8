const isObject = (value) => typeof value === "object" && value !== null;

function watched(value, path: string, read: Set<string>) {
  if (!isObject(value)) return value;
  return new Proxy(value, {
    get(target, key) {
      if (typeof key === "symbol") return target[key];
      read.add(`${path}/${key}`);
      return watched(target[key], `${path}/${key}`, read);
    },
  });
}

function unread(value, path: string, read: Set<string>): string[] {
  return Object.entries(isObject(value) ? value : {}).flatMap(([key, inner]) =>
    read.has(`${path}/${key}`) ? unread(inner, `${path}/${key}`, read) : [`${path}/${key}: no such field`],
  );
}

/**
 * What is wrong with an object, by Kubernetes' own schemas. Those allow any further field, so a misspelt one is found
 * as a field that the validator never looked at.
 */
export async function faultsOf(object): Promise<string[]> {
  const { apiVersion, kind, metadata } = object;
  const library = apiVersion.startsWith("monitoring.") ? "@kubernetes-models/prometheus-operator" : "kubernetes-models";
  const Model = (await import(`${library}/${apiVersion}/${kind}`))[kind];
  const [name, read] = [`${kind} ${metadata.name}`, new Set<string>()];
  try {
    Model.prototype.validate.call(watched(object, name, read));
  } catch (error) {
    return [`${name}: ${error.message}`];
  }
  return unread(object, name, read);
}
