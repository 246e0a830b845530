from django.apps import AppConfig

from calcs import triggers


class DossiersConfig(AppConfig):
    name = "calcs.dossiers"

    def database_rules(self) -> list[triggers.Rule]:
        message = "An issued dossier cannot be changed or deleted."
        issued = "EXISTS (SELECT 1 FROM dossiers_dossier WHERE id = NEW.{} AND state = 'issued')"
        parts = ("dossiers_entry", "dossiers_chunk")
        return [
            triggers.Rule("dossiers_dossier", "INSERT", issued.format("id"), message),
            triggers.Rule("dossiers_dossier", "UPDATE", "OLD.state = 'issued'", message),
            triggers.Rule("dossiers_dossier", "DELETE", "OLD.state = 'issued'", message),
            *(rule for table in parts for rule in triggers.append_only(table, message)),
            *(triggers.Rule(table, "INSERT", issued.format("dossier_id"), message) for table in parts),
        ]
