"""When to order the spare for one running unit (Nakagawa and Osaki, 1978, section 2)."""
