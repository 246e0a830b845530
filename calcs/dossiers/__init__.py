"""The records of design dossiers. `calcs.workflow.dossiers` changes them."""
