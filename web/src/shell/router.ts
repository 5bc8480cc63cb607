import { createRouter, createWebHistory, type Router } from "vue-router";
import DataScreen from "../data/data-screen.vue";
import DesignScreen from "../designer/design-screen.vue";
import NewScreen from "../designer/new-screen.vue";
import KeysScreen from "../keys/keys-screen.vue";
import ApiScreen from "../reference/api-screen.vue";
import ServiceScreen from "../services/service-screen.vue";
import ServicesScreen from "../services/services-screen.vue";
import TakeawayScreen from "../takeaway/takeaway-screen.vue";
import CatalogScreen from "../templates/catalog-screen.vue";
import TemplateScreen from "../templates/template-screen.vue";
import VersionsScreen from "../versions/versions-screen.vue";

/** The server answers each of these paths with the app: see src/studio/routes/pages.ts. */
export function createStudioRouter(): Router {
  return createRouter({
    history: createWebHistory(),
    routes: [
      { path: "/", component: ServicesScreen },
      { path: "/new", component: NewScreen },
      {
        path: "/services/:id",
        component: ServiceScreen,
        props: true,
        children: [
          { path: "", redirect: ({ params }) => `/services/${params.id}/data` },
          { path: "data", component: DataScreen },
          { path: "design", component: DesignScreen },
          { path: "api", component: ApiScreen },
          { path: "versions", component: VersionsScreen },
          { path: "take-away", component: TakeawayScreen },
        ],
      },
      { path: "/templates", component: CatalogScreen },
      {
        path: "/templates/use",
        component: TemplateScreen,
        props: ({ query }) => ({ source: String(query.source ?? "") }),
      },
      { path: "/keys", component: KeysScreen },
      { path: "/:rest(.*)", redirect: "/" },
    ],
  });
}
