"""One file a block. Each defines `add(model, ledger, scenario)`, and `assembly.py` lists them in order."""
