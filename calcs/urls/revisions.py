from django.urls import path

from calcs.models import Capacity
from calcs.views import audit, cases, closing, comments, comparing, history, revising, revisions, signing

urlpatterns = [
    path("cases/<int:pk>/", cases.case_page, name="case"),
    path("cases/<int:pk>/audit/", audit.case_audit, name="case_audit"),
    path("cases/<int:pk>/audit/export/", audit.case_export, name="case_audit_export"),
    path("cases/<int:pk>/comments/export/", comments.case_export, name="case_comments_export"),
    path("revisions/<int:pk>/", revisions.revision_page, name="revision"),
    path("revisions/<int:pk>/pdf/", revisions.pdf, name="revision_pdf"),
    path("revisions/<int:pk>/working.pdf", revisions.working, name="working_pdf"),
    path("revisions/<int:pk>/case-file/", revisions.case_file, name="case_file"),
    path("revisions/<int:pk>/compare/", comparing.compare, name="compare"),
    path("revisions/<int:pk>/submit/", signing.sign, {"capacity": Capacity.PREPARER}, name="submit"),
    path("revisions/<int:pk>/check/", signing.sign, {"capacity": Capacity.CHECKER}, name="check"),
    path("revisions/<int:pk>/approve/", signing.sign, {"capacity": Capacity.APPROVER}, name="approve"),
    path("revisions/<int:pk>/return/", closing.send_back, name="return"),
    path("revisions/<int:pk>/withdraw/", closing.withdraw, name="withdraw"),
    path("revisions/<int:pk>/void/", closing.void, name="void"),
    path("revisions/<int:pk>/revise/", revising.revise, name="revise"),
    path("revisions/<int:pk>/copy/", revising.copy, name="copy"),
    path("revisions/<int:pk>/discard/", revising.discard, name="discard"),
    path("revisions/<int:pk>/document/", revising.document, name="document"),
    path("revisions/<int:pk>/history/", history.history, name="history"),
    path("revisions/<int:pk>/undo/", history.undo, name="undo"),
    path("revisions/<int:pk>/comments/", comments.comment_list, name="comments"),
    path("comments/<int:pk>/", comments.comment_page, name="comment"),
    path("comments/<int:pk>/reply/", comments.reply, name="comment_reply"),
    path("comments/<int:pk>/close/", comments.close, name="comment_close"),
]
