"""What is claimed, and why it is true: the claim language, the catalogue, the encodings and the proofs."""

from proofs.catalogue import load_claims
from proofs.language.claim import Claim
from proofs.language.parser import parse_claims

__all__ = ["Claim", "load_claims", "parse_claims"]
