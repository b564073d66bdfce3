"""The four papers' protocols and published figures, and the comparison of ours with them."""

from .reproduction import Reproduction, reproduce

__all__ = ["Reproduction", "reproduce"]
