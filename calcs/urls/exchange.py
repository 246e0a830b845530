from django.urls import path

from calcs.views import exports, imports, reports

urlpatterns = [
    path("heaters/<int:pk>/import/", imports.start, name="heater_import"),
    path("imports/<int:pk>/", imports.preview, name="import_preview"),
    path("imports/<int:pk>/columns/", imports.columns, name="import_columns"),
    path("imports/<int:pk>/again/", imports.again, name="import_again"),
    path("imports/<int:pk>/cancel/", imports.cancel, name="import_cancel"),
    path("imports/blank/", exports.blank, name="blank_coil_list"),
    path("projects/<int:pk>/workbook/", exports.project_export, name="project_export"),
    path("heaters/<int:pk>/workbook/", exports.heater_export, name="heater_export"),
    path("heaters/<int:pk>/requisition/", exports.requisition, name="requisition"),
    path("cases/<int:pk>/workbook/", exports.case_export, name="case_export"),
    path("revisions/<int:pk>/checker-workbook/", exports.checker_workbook, name="checker_workbook"),
    path("reports/<int:pk>/", reports.report_page, name="report"),
    path("reports/<int:pk>/workbook/", reports.report_workbook, name="report_workbook"),
]
