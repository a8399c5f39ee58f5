"""The routes behind the pick and pack screens. They are no public interface."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any

from fastapi import APIRouter, HTTPException, Response
from fastapi.responses import FileResponse, RedirectResponse
from pydantic import Field

from rmfs_ros.console.port import Call, accepted
from rmfs_ros.console.schemas import Body, Id, OptionalId
from rmfs_ros.controller import Message
from rmfs_ros.messages.limits import MAX_UNITS
from rmfs_ros.messages.operations import ConfirmPick
from rmfs_ros.messages.replies import Code
from rmfs_ros.messages.totes import ConfirmPacked, LabelTote, SendTote
from rmfs_ros.stations.scans import is_code_of
from rmfs_ros.warehouse.products import Product

Serial = Annotated[int, Field(ge=0, lt=2**63)]
_SITE = re.compile(r"https?://[a-z0-9.-]+(:[0-9]+)?(?=/)", re.IGNORECASE)
_PICTURES = (".png", ".jpg", ".jpeg", ".gif", ".webp", ".avif", ".bmp", ".svg")


class _Confirmation(Body):
    station: Id
    pick_id: Serial
    quantity: int = Field(ge=0, le=MAX_UNITS)
    scanned: OptionalId = ""
    reason: OptionalId = ""
    bin: OptionalId = ""


class _Tote(Body):
    tote: Serial


class _Label(_Tote):
    label: Id


class _Order(Body):
    order_id: Id


def picture_sites(products: Mapping[str, Product]) -> list[str]:
    """The web servers from which pages may load pictures."""
    found = (_SITE.match(product.image) for product in products.values() if product.pictured_on_web)
    return sorted({site[0].lower() for site in found if site})


def station_routes(call: Call, products: Mapping[str, Product]) -> APIRouter:
    router = APIRouter()

    async def ask(request: Message) -> dict[str, Any]:
        reply = accepted(await call(request))
        return {"changed": reply.code == Code.OK, "message": reply.message}

    @router.post("/confirm")
    async def confirm(body: _Confirmation) -> dict[str, Any]:
        return await ask(ConfirmPick(**body.model_dump()))

    @router.post("/label-tote")
    async def label_tote(body: _Label) -> dict[str, Any]:
        return await ask(LabelTote(body.tote, body.label))

    @router.post("/send-tote")
    async def send_tote(body: _Tote) -> dict[str, Any]:
        return await ask(SendTote(body.tote))

    @router.post("/packed")
    async def packed(body: _Order) -> dict[str, Any]:
        return await ask(ConfirmPacked(body.order_id))

    @router.get("/product")
    async def product(code: Id) -> dict[str, str]:
        """By SKU or barcode. An unknown code stands for itself."""
        matches = (sku for sku, each in products.items() if is_code_of(code, sku, each))
        sku = code if code in products else next(matches, code)
        return {"sku": sku, "name": products[sku].name if sku in products else ""}

    @router.get("/picture")
    async def picture(sku: Id) -> Response:
        image = products.get(sku, Product()).image
        if image and products[sku].pictured_on_web:
            return RedirectResponse(image)
        if not (image.lower().endswith(_PICTURES) and Path(image).is_file()):
            raise HTTPException(404, "this product has no picture")
        return FileResponse(image)

    return router
