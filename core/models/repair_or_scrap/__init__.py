"""The estimate above which a failed unit is scrapped (Nakagawa and Osaki, 1978, section 3)."""
