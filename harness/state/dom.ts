// From any node of jsdom or happy-dom one can reach the whole window, with its caches, ids and timestamps.
// So a node is read only through the standard interface.

/** The members that are read. Each kind of node has some of them. */
interface DomNode {
  document?: DomNode;
  outerHTML?: string;
  nodeValue?: string | null;
  localName?: string;
  isConnected?: boolean;
  childNodes?: Iterable<DomNode>;
  firstElementChild?: DomNode | null;
  nextElementSibling?: DomNode | null;
  shadowRoot?: DomNode | null;
  type?: string;
  value?: unknown;
  checked?: boolean;
}

const CONTROLS = new Set<unknown>(['input', 'textarea', 'select']);

/** `classes` are the names of its class and of all that this extends. */
export function isDom(object: object, classes: unknown[]): boolean {
  const isWindow = object === globalThis || (classes.includes('EventTarget') && String(classes[0]).endsWith('Window'));
  if (isWindow) return 'document' in object;
  return (
    ['', 'Impl'].some((end) => classes.includes(`Node${end}`) && classes.includes(`EventTarget${end}`)) &&
    'nodeType' in object
  );
}

/** How many of these classes are those of a custom element, and so the user's. */
export function customClassCount(classes: unknown[]): number {
  return Math.max(
    0,
    classes.findIndex((name) => /^HTML\w*Element$/.test(String(name))),
  );
}

/** Its markup, what that leaves out of form controls and open shadow roots, and the fields of a custom element. */
export function domFields(object: object): [name: string, value: unknown][] {
  // jsdom keeps a second object behind each node, and events and lists lead to that one.
  const wrapper = Object.getOwnPropertySymbols(object).find(({ description }) => description === 'wrapper');
  const given = (wrapper ? Reflect.get(object, wrapper) : object) as DomNode;
  try {
    const node = 'nodeType' in given ? given : (given.document ?? {});
    const elements = elementsIn(node);
    const lists = {
      controls: elements.filter(({ localName }) => CONTROLS.has(localName)).map(valueOf),
      shadowRoots: elements.flatMap(({ shadowRoot }) => (shadowRoot ? markupOf(shadowRoot) : [])),
    };
    return [
      ['markup', markupOf(node)],
      ['isConnected', node.isConnected],
      ...Object.entries(lists).filter(([, list]) => list.length > 0),
      // React hangs its whole tree on a node, under a random name.
      ...(node.localName?.includes('-') ? Object.entries(node).filter(([key]) => !key.startsWith('__react')) : []),
    ];
  } catch {
    // It has the prototype of a node, and is none.
    return [];
  }
}

function markupOf(node: DomNode): string {
  return node.outerHTML ?? node.nodeValue ?? Array.from(node.childNodes ?? [], markupOf).join('');
}

function valueOf({ type, checked, value }: DomNode): unknown {
  return type === 'checkbox' || type === 'radio' ? checked : value;
}

function elementsIn(root: DomNode): DomNode[] {
  const elements = [root];
  for (const { shadowRoot, firstElementChild } of elements) {
    if (shadowRoot) elements.push(shadowRoot);
    for (let child = firstElementChild; child; child = child.nextElementSibling) elements.push(child);
  }
  return elements;
}
