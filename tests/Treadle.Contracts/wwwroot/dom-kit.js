// The page's side of the DOM cases: it raises events and looks at elements without going through Treadle.Dom.
const find = (path) =>
  ({ window, document })[path] ??
  path.split(" >>> ").reduce((scope, selector) => (scope.shadowRoot ?? scope).querySelector(selector), document);

const reports = [];
const catchReport = (event) => {
  event.preventDefault();
  reports.push(event.message);
};
export const expectReports = () => addEventListener("error", catchReport);
export const takeReports = () => reports.splice(0);

export function open(html) {
  document.body.insertAdjacentHTML("beforeend", `<div id="sandbox">${html}</div>`);
}

export function close() {
  find("#sandbox").remove();
  removeEventListener("error", catchReport);
  if (reports.length > 0) throw new Error(`Unexpected reports: ${takeReports()}`);
}

export const fire = (path, type, name, init) => find(path).dispatchEvent(new window[type](name, JSON.parse(init)));

export const peek = (path, name) =>
  JSON.stringify(find(path)[name], (_, value) => {
    if (value instanceof Element) return `<#${value.id}>`;
    if (value instanceof Uint8Array) return `bytes ${value}`;
    return typeof value === "number" && !Number.isFinite(value) ? `number ${value}` : value;
  }) ?? "undefined";

export function poke(path, name, json) {
  find(path)[name] = JSON.parse(json);
}

/** Engines differ in which of these events a script may construct with data, so the fields are put on a bare one. */
export function fireTransfer(path, name, field) {
  let readable = true;
  const file = new File(["héllo"], "a.txt", { type: "text/plain", lastModified: 86_400_000 });
  const transfer = {
    types: ["text/plain", "Files"],
    getData: () => (readable ? "text" : ""),
    get files() {
      return readable ? [file] : [];
    },
  };
  find(path).dispatchEvent(Object.assign(new Event(name), { [field]: transfer }));
  readable = false;
}

/** 256 MiB and a byte. Its parts are one blob, so it takes little memory. */
export const hugeFile = () => ({
  file: new File([...Array(256).fill(new Blob([new Uint8Array(1 << 20)])), "!"], "huge.bin"),
});

export function fireTouch(path) {
  find(path).dispatchEvent(
    Object.assign(new Event("touchstart"), {
      touches: [
        { identifier: 7, clientX: 1.5 },
        { identifier: 8, clientX: 2 },
      ],
    }),
  );
}

export function fireAwkward(path) {
  const detail = new (class {
    self = this;
    URL = "u";
    anchor = find(path);
    options = { deep: true };
    tags = new Set(["a", "b"]);
    counts = new Map([["Key", 2]]);
    bytes = new Uint8Array([9, 1, 2]).subarray(1);
    when = new Date(0);
    big = 2n ** 60n;
    get ratio() {
      return -Infinity;
    }
  })();
  find(path).dispatchEvent(new CustomEvent("awkward", { detail }));
}

/** Accessors over private state that log each write, as a component library's do. */
function withProperties(type, defaults) {
  for (const [name, initial] of Object.entries(defaults)) {
    Object.defineProperty(type.prototype, name, {
      get() {
        return name in this.state ? this.state[name] : initial;
      },
      set(value) {
        this.state[name] = value;
        this.writes.push(name);
      },
    });
  }
  return type;
}

class Recording extends HTMLElement {
  state = {};
  writes = [];
}

export const define = (tag) =>
  customElements.define(tag, withProperties(class extends Recording {}, { items: ["default"] }));

customElements.define("kit-bare", class extends HTMLElement {});

customElements.define(
  "kit-shadow",
  class extends HTMLElement {
    constructor() {
      super();
      this.attachShadow({ mode: "open" }).innerHTML = '<h1 id="inner">Shadow</h1><slot></slot>';
    }
  },
);

customElements.define(
  "kit-data",
  withProperties(
    class extends Recording {
      echo(...values) {
        return (this.lastCall = values);
      }
      async later(value) {
        return value * 2;
      }
      async refuse() {
        throw new RangeError("Not today");
      }
      never() {
        return new Promise(() => {});
      }
    },
    { bool: false, num: 0, str: "", arr: null, obj: null, camelCaseObj: null, value: "", checked: false },
  ),
);

customElements.define(
  "kit-events",
  class extends HTMLElement {
    constructor() {
      super();
      this.addEventListener("click", () => {
        for (const name of ["lowercaseevent", "kebab-event", "camelEvent", "CAPSevent", "PascalEvent"])
          this.dispatchEvent(new CustomEvent(name));
      });
    }
  },
);

// Raises its event in the middle of Blazor's render, before the element's text is updated.
customElements.define(
  "kit-eager",
  class extends HTMLElement {
    static observedAttributes = ["step"];
    attributeChangedCallback() {
      this.dispatchEvent(new Event("stepped"));
    }
  },
);
