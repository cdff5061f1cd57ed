"""What users store: certificates and the state of a hunt. Every later release reads each format."""
