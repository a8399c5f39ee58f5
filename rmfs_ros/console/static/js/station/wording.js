// One screen serves picking and replenishment stations. These are their words.

export const WORDING = {
  pick: {
    title: "Pick",
    labels: { "pod-label": "From pod", "quantity-label": "Take", "tote-label": "Into tote", short: "Short pick" },
    target: (pick) => [pick.tote, `Order ${pick.order_id}`],
    done: (pick, quantity) => `Picked ${quantity} × ${pick.sku} into tote ${pick.tote}`,
    shortQuestion: "How many did you take?",
    shortMeans: "The pod is then booked as having no more of this SKU, and another is sent for.",
  },
  put: {
    title: "Put",
    labels: {
      "pod-label": "Into pod",
      "quantity-label": "Put",
      "tote-label": "From delivery",
      short: "Short delivery",
    },
    target: (put) => [put.order_id, ""],
    done: (put, quantity) => `Put ${quantity} × ${put.sku} into pod ${put.pod}`,
    shortQuestion: "How many did you put in?",
    shortMeans: "The rest is booked as not delivered.",
  },
};
