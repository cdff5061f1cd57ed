"""Terms, binders and the claim decorators: everything that builds a tree, and nothing that evaluates one."""
