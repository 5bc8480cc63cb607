import type { ServerProcess } from "../support/processes.ts";
import type { Product } from "../support/products.ts";

/** A running server that holds the products, and how to ask it for each kind of work. */
export interface Contender {
  readonly name: string;
  readonly durability: string;
  readonly process: ServerProcess;
  readonly url: string;
  readonly rpcUrl?: string;
  readonly createPath: string;
  getPath(id: string): string;
  /** The 50 cheapest products that cost more than `price`. */
  listPath(price: number): string;
  createBody(product: Omit<Product, "id">): object;
  productsIn(answer: never): Product[];
}
