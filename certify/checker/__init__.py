"""The only code that an auditor must trust. It uses the standard library and nothing else of fairlot.

docs/certificate.md specifies every rule here and says why it is sound. Start reading at `verify.verify`.
"""
