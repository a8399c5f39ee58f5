"""What shops, ERP systems and people call each column, in English, German, French and Spanish."""

import re
import unicodedata
from functools import lru_cache

from rmfs_ros.settings.input import Column

_FILLERS = ("d", "de", "del", "der", "des", "du", "l", "la", "le", "of", "the")
_IDS = ("id", "no", "nr", "num", "number", "code", "ref", "reference")
_FOREIGN_IDS = ("id", "n", "no", "nro", "num", "numero", "ref", "reference", "referencia", "code", "codigo", "cod")
# Odoo names a line's field by its path, as in `Order Lines/Product/Internal Reference`.
_PATH_OF_LINE = re.compile(r"[^/]*(lines?|lignes|l[ií]neas|positionen|zeilen)\b[^/]*/(.+)", re.IGNORECASE)


def _numbered(*nouns: str) -> str:
    return " ".join(noun + suffix for noun in nouns for suffix in _IDS)


def _german(*nouns: str) -> str:
    return " ".join(noun + suffix for noun in nouns for suffix in ("nr", "nummer", "referenz", "id"))


def _romance(*nouns: str) -> str:
    return " ".join(f"{prefix}{noun} {noun}{prefix}" for noun in nouns for prefix in _FOREIGN_IDS)


def _quantities(*adjectives: str) -> str:
    nouns = ("qty", "quantity", "units", "menge", "quantite", "qte", "cantidad")
    return " ".join(f"{adjective}{noun} {noun}{adjective}" for adjective in adjectives for noun in nouns)


# What is left to pick, so that nothing need be taken off it.
OPEN_QUANTITY = _quantities(
    *("toship", "todeliver", "topick", "tofulfill", "open", "outstanding", "remaining", "unshipped", "fulfillable"),
    *("offene", "offen", "rest", "restante", "alivrer", "pendiente"),
)
NET_QUANTITY = _quantities("lessrefund")
SHIPPED_QUANTITY = _quantities(
    *("shipped", "delivered", "fulfilled", "dispatched", "gelieferte", "geliefert"),
    *("livree", "expediee", "entregada", "enviada", "servida"),
)
CANCELLED_QUANTITY = _quantities("cancelled", "canceled", "stornierte", "storniert", "annulee", "cancelada")
REFUNDED_QUANTITY = _quantities("refunded")
# A time of day that belongs to the date column before it.
CLOCK_TIME = "time uhrzeit zeit heure hora"
# These hold the number of the line in some exports, and the article in others.
LINE_OR_SKU = f"item {_numbered('item')}"

# For each column, from the most to the least specific: beside `Item No`, a column `Item` is probably a description.
_SYNONYMS: dict[Column, tuple[str, ...]] = {
    "order_id": (
        _numbered("order", "salesorder"),
        f"order salesorder invoice {_numbered('invoice')}",
        f"amazonorderid ordername salesdocument salesdoc sddocument vbeln verkaufsbeleg verkaufsbel vertriebsbeleg "
        f"documentvente documentoventas {_german('auftrag', 'auftrags')} {_romance('commande', 'pedido')}",
        f"auftrag kundenauftrag commande pedido {_german('bestell')} {_romance('orden')}",
        f"id delivery {_numbered('delivery')}",
        f"bestellung orden documentno documentnumber {_german('beleg', 'rechnungs')} {_romance('facture', 'factura')}",
    ),
    "delivery_id": (
        _numbered("delivery"),
        f"delivery deliverynote asn shipment receipt {_numbered('deliverynote', 'asn', 'shipment', 'receipt')}",
        f"po purchaseorder order {_numbered('po', 'purchaseorder', 'order')}",
        "id",
        f"lieferung lieferschein livraison bonlivraison entrega albaran {_german('liefer', 'lieferschein')} "
        + _romance("livraison", "entrega", "albaran"),
        f"bestellung commande pedido {_german('bestell')} {_romance('commande', 'pedido')}",
    ),
    "pod_id": (
        _numbered("pod"),
        f"pod rack shelf {_numbered('rack', 'shelf')}",
        f"regal etagere estanteria estante {_german('regal')} {_romance('etagere', 'estanteria')}",
        "id",
    ),
    "sku": (
        f"{_numbered('sku')} itemsku productsku lineitemsku",
        "sellersku customlabel merchantsku variantsku ugs "
        "internalreference productinternalreference productiddefaultcode "
        "internereferenz produktinternereferenz referenceinterne produitreferenceinterne articlereferenceinterne "
        "referenciainterna productoreferenciainterna",
        _numbered("item", "product", "article", "part", "material", "stock"),
        f"matnr {_german('artikel', 'art', 'material', 'produkt', 'teile')} "
        + _romance("article", "produit", "articulo", "producto"),
        "item product article part material",
        "reference ref referencia codigo",
        "artikel produkt produit articulo producto",
    ),
    "quantity": (
        "qty qnty orderqty orderquantity orderedqty qtyordered quantityordered lineitemquantity onhand qtyonhand",
        "quantitypurchased orderedquantity itemquantity linequantity productuomqty quantityonhand kwmeng auftragsmenge "
        "bestellmenge quantitecommandee qtecommandee cantidadpedida cantidadpedido",
        "menge quantite qte cantidad cant",
        "units pieces pcs count stock",
        "anzahl stuck stueck stk stuckzahl bestand liefermenge unites unidades existencias",
        "amount",
    ),
    "shipped": (
        SHIPPED_QUANTITY,
        "deliveryquantity shipped delivered geliefert livre entregado",
    ),
    "placed_at": (
        "placed placedon orderdate ordertime orderdatetime orderedat created createdat createdon invoicedate",
        "purchasedate dateordered dateorder orderedon dateplaced saledate auftragsdatum bestelldatum datecommande "
        "fechapedido fechaorden",
        "date datetime timestamp",
        "datecreated creationdate createddate erdat angelegtam erstelltam erfasstam creele cree datecreation "
        "fechacreacion creadoel",
        "documentdate docdate audat belegdatum datum fecha",
        CLOCK_TIME,
    ),
    "placed_time": (
        "ordertime timeordered placedtime createdtime entrytime erzet bestellzeit heurecommande horapedido",
    ),
    "due_at": (
        "due duedate duetime dueby deadline shipby",
        "shipbydate latestshipdate dispatchby promisedate promiseddate faellig fallig falligam falligkeit "
        "falligkeitsdatum echeance dateecheance datelimite vencimiento fechavencimiento fechalimite",
        "requesteddeliverydate requireddate requiredby needby wunschlieferdatum vdatu",
        "deliverydate deliverby commitmentdate edatu lieferdatum liefertermin datelivraison fechaentrega",
    ),
    "due_time": ("deliverytime shipbytime lieferuhrzeit heurelivraison horaentrega",),
    "priority": ("prio orderpriority", "prioritat prioritaet dringlichkeit priorite prioridad urgency"),
    "bin": (f"{_numbered('bin')} compartment slot fach lagerfach casier compartimento",),
    "name": (
        "productname itemname articlename title producttitle bezeichnung artikelname artikelbezeichnung "
        "materialkurztext nom designation libelle nombre",
        "description productdescription itemdescription materialdescription beschreibung descripcion",
    ),
    "barcode": ("barcodes variantbarcode ean ean13 gtin upc eanupc strichcode codebarre codebarres codigobarras",),
    "image": ("images imageurl imagesrc picture photo bild foto imagen",),
}


def ranked_names(column: Column, keys: list[str]) -> tuple[str, ...]:
    """Each rank holds header keys with spaces between them. `keys` are those of the table at hand."""
    ranks = (header_key(column), *_SYNONYMS.get(column, ()))
    # To Shopify and Odoo, `name` is the order's number. Shopify's `Id` stands on an order's first row only.
    if column == "order_id" and not {"lineitemquantity", "orderlineproductuomqty"}.isdisjoint(keys):
        return (*ranks[:3], "name", *ranks[3:])
    return ranks


@lru_cache(maxsize=4096)
def header_key(header: str) -> str:
    """Letters and digits only, without accents, filler words or a unit in brackets."""
    text = unicodedata.normalize("NFKD", header[:200]).casefold().replace("#", "no")
    text = "".join(letter for letter in text if not unicodedata.combining(letter))
    text = re.sub(r"\(\s*-\s*refunds?\)", " less refund", text.removeprefix("no") if header.startswith("#") else text)
    words = re.findall(r"[^\W_]+", re.sub(r"\(.*?\)|\[.*?\]", "", text))
    return "".join([word for word in words if word not in _FILLERS] or words)


def field_of_line(header: str) -> str:
    """The header without the path that leads to an order's lines; empty if it has no such path."""
    return path[2] if (path := _PATH_OF_LINE.fullmatch(header[:200].strip())) else ""
