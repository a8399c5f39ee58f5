"""Which rows of an export are open work, by its status columns."""

import re
from collections.abc import Iterable, Sequence
from enum import Enum
from typing import NamedTuple

from rmfs_ros.files.tables.cells import is_blank, is_no, trim
from rmfs_ros.files.tables.headers import field_of_line, header_key
from rmfs_ros.settings.input import InputSettings


class Meaning(Enum):
    OPEN = "open"
    PARTLY = "partly shipped"
    UNPAID = "unpaid"
    UNKNOWN = "unknown"
    CLOSED = "closed"  # shipped, not released, or not for this warehouse
    CANCELLED = "cancelled"


def _words(**words: str) -> dict[str, Meaning]:
    return {word: Meaning[meaning.upper()] for meaning, text in words.items() for word in text.split()}


_CANCELLED = (
    "cancelled canceled cancel void voided refunded rejected fullyrejected everythingrejected declined deleted trash "
    "restocked storniert abgebrochen abgesagt erstattet ruckerstattet annule annulee rembourse remboursee "
    "cancelado cancelada anulado anulada reembolsado reembolsada"
)
_PROGRESS = _words(
    cancelled=_CANCELLED,
    closed="shipped fulfilled delivered fullydelivered full dispatched despatched complete completed closed returned "
    "intransit completelyprocessed fullyprocessed notrequired noteligible onhold hold blocked draft checkoutdraft "
    "quote quotation quotationsent pendingpayment awaitingpayment paymentreview failed fraud "
    "versendet versandt verschickt geliefert vollstandiggeliefert vollgeliefert erledigt abgeschlossen fertiggestellt "
    "angebot angebotgesendet entwurf inwartestellung wartestellung zahlungausstehend fehlgeschlagen "
    "expedie expediee livre livree entierementlivre termine terminee devis devisenvoye brouillon attentepaiement "
    "enattentepaiement echouee enviado enviada entregado entregada completado completada cerrado presupuesto "
    "presupuestoenviado cotizacion borrador enespera pendientepago fallido",
    partly="partial partiallyfulfilled partiallyshipped partiallydelivered partiallyprocessed partlyshipped "
    "teilgeliefert teilweisegeliefert teilweiseerledigt partiellementlivre partiellementexpediee parcial "
    "parcialmenteentregado parcialmenteenviado",
    open="open new pending processing inprocess inprogress beingprocessed unfulfilled unshipped notshipped paid "
    "notdelivered notyetprocessed notprocessed notrejected awaitingshipment awaitingfulfillment ready readytoship "
    "toship confirmed released approved accepted active started backorder picking salesorder sale locked invoiced "
    "partiallyrefunded offen neu inbearbeitung bestatigt freigegeben bezahlt nichtgeliefert nichtbeliefert auftrag "
    "verkaufsauftrag ouvert ouverte nouveau nouvelle encours confirme confirmee payee boncommande nonlivre apreparer "
    "abierto nuevo pendiente procesando enproceso confirmado pagado pedidoventa ordenventa noentregado",
)
_PAYMENT = _words(
    cancelled=_CANCELLED,
    closed="failed expired fehlgeschlagen",
    unpaid="pending unpaid due overdue awaitingpayment offen unbezahlt impaye pendiente",
)
_SAP_CODES = _words(open="a", partly="b", closed="c")
_CHANNEL = _words(closed="amazon afn")
_TURNS_SENSE = re.compile(r"not?|non|nicht|pas|be|if|(par[tc]i|partl|teil|request|pending|un).*|part|some")

_OF_LINE = (
    "lineitemfulfillmentstatus lineitemstatus linestatus itemstatus orderitemstatus positionsstatus statutligne "
    "estadolinea"
)
_OF_ORDER = "orderstatus auftragsstatus bestellstatus statutcommande etatcommande estadopedido"
_OF_EITHER = (
    "status statut fulfillmentstatus fulfilmentstatus shippingstatus shipmentstatus versandstatus statutlivraison "
    "estadoentrega estadoenvio"
)
_CODED = "overallstatus deliverystatus overalldeliverystatus gesamtstatus lieferstatus gbstk gbsta lfstk lfsta lfgsa"
_OR_ADDRESS = "state etat estado"
_OF_PAYMENT = "financialstatus paymentstatus zahlungsstatus statutpaiement estadopago"
_CANCELLED_ORDER = "cancelledat canceledat cancelledon cancellationdate storniertam isbuyerrequestedcancellation"
_CANCELLED_LINE = (
    "cancelled canceled storniert annule cancelado reasonforrejection rejectionreason absagegrund abgru motifrefus "
    "motivorechazo"
)
_SHIPPED_ON = "dateshipped shippedondate shippeddate shippedat shippedon versendetam"
_NEEDS_SHIPPING = "lineitemrequiresshipping requiresshipping"


class StatusColumn(NamedTuple):
    """`of_order`: a value on an order's first row holds for its other rows. None: only the rows can tell."""

    at: int
    header: str
    of_order: bool | None
    words: dict[str, Meaning]
    otherwise: Meaning = Meaning.OPEN  # of a value that is not among the words, and does not say no
    if_no: Meaning = Meaning.OPEN

    @property
    def is_mark(self) -> bool:
        """Its values are dates, reasons or yes and no, which mean nothing without the header."""
        return not self.words

    def meaning(self, cell: str) -> Meaning:
        if is_blank(cell):
            return Meaning.OPEN
        if (word := _word(cell)) in self.words:
            return self.words[word]
        if self.otherwise == Meaning.UNKNOWN and (meaning := _meaning_of_phrase(cell)):
            return meaning
        return self.if_no if is_no(cell) else self.otherwise


def status_columns(header: Sequence[str], options: InputSettings, taken: Iterable[int]) -> list[StatusColumn]:
    """All that the header has, or the one that the settings name."""
    keys = [header_key(field_of_line(cell) or cell) for cell in header]
    own = {_word(word): Meaning(meaning) for word, meaning in options.statuses.items()}
    # To Amazon, a pending order is one that must not be shipped yet.
    progress = _PROGRESS | (_words(closed="pending") if "amazonorderid" in keys else {}) | own
    kinds = {
        _OF_LINE: StatusColumn(0, "", False, progress, Meaning.UNKNOWN),
        _OF_ORDER: StatusColumn(0, "", True, progress, Meaning.UNKNOWN),
        _OF_EITHER: StatusColumn(0, "", None, progress, Meaning.UNKNOWN),
        _CODED: StatusColumn(0, "", None, _SAP_CODES | progress, Meaning.UNKNOWN),
        _OR_ADDRESS: StatusColumn(0, "", None, progress),
        _OF_PAYMENT: StatusColumn(0, "", True, _PAYMENT | own),
        "fulfillmentchannel": StatusColumn(0, "", True, _CHANNEL | own),
        _CANCELLED_ORDER: StatusColumn(0, "", True, {}, Meaning.CANCELLED),
        _CANCELLED_LINE: StatusColumn(0, "", False, {}, Meaning.CANCELLED),
        _SHIPPED_ON: StatusColumn(0, "", False, {}, Meaning.CLOSED),
        _NEEDS_SHIPPING: StatusColumn(0, "", False, {}, if_no=Meaning.CLOSED),
    }
    by_key = {key: kind for names, kind in kinds.items() for key in names.split()}
    if (named := options.columns.get("status")) is not None:
        chosen = [at for at, cell in enumerate(header) if named and header_key(cell) == header_key(named)]
    elif {"status", "picked", "placedat", "dueat"} <= set(keys):  # `rmfs export orders`, given to replay it
        chosen = []
    else:
        chosen = sorted({at for at, key in enumerate(keys) if key in by_key}.difference(taken))
    columns = [by_key.get(keys[at], kinds[_OF_EITHER])._replace(at=at, header=header[at]) for at in chosen]
    return [column._replace(of_order=False) if field_of_line(column.header) else column for column in columns]


def _meaning_of_phrase(cell: str) -> Meaning | None:
    """As `Cancelled by customer` or `Shipped - Delivered`. A word that could turn its sense leaves it unknown."""
    words = [header_key(word) for word in re.findall(r"[^\W\d_]+", cell)]
    if not words or any(_TURNS_SENSE.fullmatch(word) for word in words):
        return None
    if set(words) & set(_CANCELLED.split()) - {"cancel", "void"}:
        return Meaning.CANCELLED
    return Meaning.CLOSED if words[0] in ("shipped", "delivered", "dispatched", "versendet", "geliefert") else None


def _word(cell: str) -> str:
    # WooCommerce's own codes begin with `wc-`, and its `pending` awaits payment.
    text = re.sub(r"^wc-pending$", "pending payment", trim(cell).lower())
    return header_key(text.removeprefix("wc-"))
