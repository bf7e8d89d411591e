"""Links `sk.separate` in a page, and `separate` in a docstring, to that call's page."""

import re

from docutils import nodes
from sphinx import addnodes
from sphinx.transforms import SphinxTransform

_IN_A_PAGE = re.compile(r"sk\.([\w.]+)(\(.*\))?")
_IN_A_DOCSTRING = re.compile(r"([\w.]+)")


def _own_names(node):
    """What the enclosing call is named, and its parameters, which hide calls of the same name."""
    while node is not None and not isinstance(node, addnodes.desc):
        node = node.parent
    if node is None:
        return None
    signature = node[0]
    parameters = signature.findall(addnodes.desc_parameter)
    return {signature.get("fullname"), *(one.astext().split("=")[0] for one in parameters)}


class ApiLinks(SphinxTransform):
    default_priority = 500

    def apply(self):
        for literal in list(self.document.findall(nodes.literal)):
            if isinstance(literal.parent, nodes.title | nodes.reference | addnodes.pending_xref):
                continue
            own_names, text = _own_names(literal), literal.astext()
            match = _IN_A_PAGE.fullmatch(text)
            if not match and own_names is not None and text not in own_names:
                match = _IN_A_DOCSTRING.fullmatch(text)
            if match:
                # A name that is not in the API stays plain code.
                link = addnodes.pending_xref(
                    "", refdomain="py", reftype="obj", reftarget=f"skysplit.{match[1]}"
                )
                literal.replace_self(link)
                link.append(literal)


def setup(app):
    app.add_transform(ApiLinks)
    return {"parallel_read_safe": True}
