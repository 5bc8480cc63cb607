// The model and the records that every server is given.

export const productSpec = {
  name: "Product",
  package: "shop",
  fields: [
    { name: "name", type: "string", required: true },
    { name: "category", type: "string" },
    { name: "price", type: "double", index: true },
    { name: "quantity", type: "int32" },
    { name: "active", type: "bool" },
  ],
};

export interface Product {
  readonly id: string;
  readonly name: string;
  readonly category: string;
  readonly price: number;
  readonly quantity: number;
  readonly active: boolean;
}

/** Prices are scattered, and in the first 100,000 all different. The id has the form that PocketBase asks for. */
export function product(n: number): Product {
  return {
    id: `p${String(n).padStart(14, "0")}`,
    name: `Product number ${n}`,
    category: `category-${n % 20}`,
    price: ((n * 7919) % 100_000) / 100,
    quantity: n % 500,
    active: n % 3 > 0,
  };
}

export function products(count: number, from = 0): Product[] {
  return Array.from({ length: count }, (_, n) => product(from + n));
}

export async function fetchJson<T>(url: string, body?: object, init: RequestInit = {}): Promise<T> {
  const headers = { "content-type": "application/json", ...init.headers };
  const response = await fetch(url, {
    ...(body && { method: "POST", body: JSON.stringify(body) }),
    ...init,
    headers,
  });
  if (!response.ok) throw new Error(`${url} answered ${response.status}: ${await response.text()}`);
  return (await response.json()) as T;
}
