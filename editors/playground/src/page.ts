// The parts of the page that several modules write to.

export function byId(id: string): HTMLElement {
  const found = document.getElementById(id);
  if (!found) throw new Error(`the page has no #${id}`);
  return found;
}

export function tell(status: string): void {
  byId("status").textContent = status;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
