"""The networks in Keras. Only training and `--backend tensorflow` import these."""
