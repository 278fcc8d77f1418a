from fastapi import APIRouter

router = APIRouter(tags=["Evaluation"])
